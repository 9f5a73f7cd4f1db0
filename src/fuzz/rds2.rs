//! Fuzz targets for RDS2.
