//! Internet links (application FF70): a text in segments of six bytes, ended by a zero byte.
//!
//! The text is two digits that say what the link is for, and a URL. It has no check of its own, so
//! it is given out only when each of its segments was undamaged or has come twice.

pub(super) const LINK_AID: u16 = 0xFF70;
const SEGMENT_BYTES: usize = 6;
const SEGMENT_MASK: u8 = 0x7F;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    /// 0 is the programme's audio, 2 and 3 are slides, and 4 is the logo.
    pub(crate) purpose: u8,
    /// From the air: it is shown, and never opened.
    pub(crate) url: String,
}

#[derive(Clone, Copy, Debug)]
struct Segment {
    bytes: [u8; SEGMENT_BYTES],
    is_sure: bool,
    /// It has come since the text was last given out.
    is_fresh: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct LinkAssembler {
    segments: Vec<Option<Segment>>,
}

impl LinkAssembler {
    /// Takes the seven bytes of a group, and returns the link if they complete it.
    pub(super) fn add(&mut self, data: [u8; 7], is_clean: bool) -> Option<Link> {
        let [number, bytes @ ..] = data;
        let index = usize::from(number & SEGMENT_MASK);
        let known = self.segments.get(index).copied().flatten();
        let is_repeat = known.is_some_and(|known| known.bytes == bytes);
        if known.is_some_and(|known| known.is_sure) && !is_repeat {
            // Another text has begun, and must not be mixed with the last.
            self.segments.clear();
        }
        if self.segments.len() <= index {
            self.segments.resize(index + 1, None);
        }
        let is_sure = is_clean || is_repeat;
        self.segments[index] = Some(Segment { bytes, is_sure, is_fresh: true });

        let link = parse(&self.whole_text()?);
        for segment in self.segments.iter_mut().flatten() {
            segment.is_fresh = false;
        }
        link
    }

    fn whole_text(&self) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        for segment in &self.segments {
            let segment = segment.filter(|segment| segment.is_sure && segment.is_fresh)?;
            text.extend(segment.bytes.iter().take_while(|byte| !is_end(**byte)));
            if segment.bytes.into_iter().any(is_end) {
                return Some(text);
            }
        }
        None
    }
}

/// Other texts of RDS end with a carriage return, so that is taken too.
fn is_end(byte: u8) -> bool {
    byte == 0 || byte == b'\r'
}

fn parse(text: &[u8]) -> Option<Link> {
    let (digits, url) = std::str::from_utf8(text).ok()?.split_at_checked(2)?;
    let url = url.trim();
    let is_link = digits.bytes().all(|byte| byte.is_ascii_digit())
        && !url.is_empty()
        && !url.contains(char::is_control);
    is_link.then_some(Link { purpose: digits.parse().ok()?, url: url.into() })
}
