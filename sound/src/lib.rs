//! Sound card output for biphase.
