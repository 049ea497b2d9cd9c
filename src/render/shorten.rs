//! Fits quoted source to the screen. A line that the terminal wrapped would lose its carets.

use unicode_width::UnicodeWidthChar;

const CUT: &str = "...";

/// Source with the parts of long lines cut out that are furthest from any marked place.
pub struct Shortened {
    pub text: String,
    /// For each byte of the source, and for its end, where that now is.
    offsets: Vec<usize>,
}

impl Shortened {
    /// `marks` are byte offsets, and `room` is in columns.
    pub fn new(source: &str, marks: &[usize], room: usize) -> Self {
        let (mut text, mut offsets) = (String::new(), Vec::with_capacity(source.len() + 1));
        for line in source.split_inclusive('\n') {
            let (start, content) = (offsets.len(), line.trim_end_matches('\n'));
            let within = |mark: &usize| mark.checked_sub(start).filter(|&it| it <= content.len());
            let marks: Vec<usize> = marks.iter().filter_map(within).collect();
            let mut was_kept = true;
            for (character, is_kept) in content.chars().zip(kept(content, &marks, room)) {
                offsets.extend(std::iter::repeat_n(text.len(), character.len_utf8()));
                match (is_kept, std::mem::replace(&mut was_kept, is_kept)) {
                    (true, _) => text.push(character),
                    (false, true) => text.push_str(CUT),
                    (false, false) => {}
                }
            }
            if line.ends_with('\n') {
                offsets.push(text.len());
                text.push('\n');
            }
        }
        offsets.push(text.len());
        Self { text, offsets }
    }

    pub fn offset(&self, original: usize) -> usize {
        self.offsets[original]
    }
}

/// The columns that a line takes in an excerpt.
pub fn columns(line: &str) -> usize {
    line.chars().map(character_columns).sum()
}

fn character_columns(character: char) -> usize {
    if character == '\t' { 4 } else { character.width().unwrap_or(1) }
}

/// For each character, whether it stays: those within the greatest reach of a mark that fits.
fn kept(line: &str, marks: &[usize], room: usize) -> Vec<bool> {
    let widths: Vec<usize> = line.chars().map(character_columns).collect();
    if widths.iter().sum::<usize>() <= room {
        return vec![true; widths.len()];
    }
    let marks: Vec<usize> = marks.iter().map(|&it| line[..it].chars().count()).collect();
    let within = |reach: usize| {
        let distance = |at: usize| marks.iter().map(|mark| mark.abs_diff(at)).min().unwrap_or(at);
        let mut kept: Vec<bool> = (0..widths.len()).map(|at| distance(at) <= reach).collect();
        // A cut must save something.
        let gaps = kept.chunk_by_mut(|left, right| left == right);
        gaps.filter(|run| run.len() <= CUT.len()).for_each(|run| run.fill(run[0] || reach > 1));
        kept
    };
    let fits = |kept: &Vec<bool>| {
        let cuts = kept.chunk_by(|left, right| left == right).filter(|run| !run[0]).count();
        let shown = widths.iter().zip(kept).filter(|(_, is_kept)| **is_kept).map(|(it, _)| it);
        shown.sum::<usize>() + cuts * CUT.len() <= room
    };
    let reaches: Vec<usize> = (0..=room).collect();
    within(reaches.partition_point(|&reach| fits(&within(reach))).saturating_sub(1))
}
