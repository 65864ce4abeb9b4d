//! Which old character each new one takes its style from, when a string is replaced.
//!
//! Paragraphs pair up in order, and so do the lines within them. Within a pair, the words that open and close both keep their styles. The words between
//! pair up if there are as many on each side, and else take the style that most of the old ones had.

use std::ops::Range;

/// A stretch of the new text, in bytes, and the old run that styles it.
pub struct Heir {
    pub range: Range<usize>,
    pub run: usize,
    /// The characters are the old ones, so kerning set by hand still suits them.
    pub is_kept: bool,
}

/// For each new paragraph, the old one that it stands in for.
pub fn pair_paragraphs(old: &str, new: &str) -> Vec<usize> {
    pair(&Vec::from_iter(old.split('\n')), &Vec::from_iter(new.split('\n')))
}

fn pair(old: &[&str], new: &[&str]) -> Vec<usize> {
    let (_, closing) = shared_ends(old, new);
    let last_changed = (old.len() - closing).saturating_sub(1);
    let pair =
        |index| if index + closing >= new.len() { index + old.len() - new.len() } else { last_changed.min(index) };
    (0..new.len()).map(pair).collect()
}

/// How many items open both lists, and how many of the rest close them.
fn shared_ends(old: &[&str], new: &[&str]) -> (usize, usize) {
    let opening = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let closing = old[opening..].iter().rev().zip(new[opening..].iter().rev()).take_while(|(old, new)| old == new);
    (opening, closing.count())
}

const LINE_BREAK: char = '\u{3}';

/// What tells one word from the next where no space does: digits, East Asian scripts, and other letters.
fn word_class(character: char) -> Option<u8> {
    character.is_alphanumeric().then(|| if character.is_numeric() { 0 } else { 1 + u8::from(character >= '\u{2e80}') })
}

/// Words, and each other character by itself.
fn words(text: &str) -> Vec<&str> {
    let mut rest = text;
    std::iter::from_fn(|| {
        let class = word_class(rest.chars().next()?);
        let word_end = rest.find(|next| class.is_none() || word_class(next) != class).unwrap_or(rest.len());
        let word;
        (word, rest) = rest.split_at(word_end.max(rest.chars().next()?.len_utf8()));
        Some(word)
    })
    .collect()
}

struct Estate<'a> {
    /// Where each old run ends, in bytes.
    run_ends: &'a [usize],
    heirs: Vec<Heir>,
}

impl Estate<'_> {
    fn run_at(&self, at: usize) -> usize {
        self.run_ends.partition_point(|end| *end <= at).min(self.run_ends.len().saturating_sub(1))
    }

    /// The runs that an old stretch lies in, and how much of it each has.
    fn shares(&self, old: Range<usize>) -> Vec<(usize, usize)> {
        let (first, last) = (self.run_at(old.start), self.run_at(old.end.saturating_sub(1).max(old.start)));
        let start = |run| if run == first { old.start } else { self.run_ends[run - 1] };
        let end = |run| if run == last { old.end } else { self.run_ends[run] };
        (first..=last).map(|run| (run, end(run) - start(run))).collect()
    }

    fn give(&mut self, run: usize, len: usize, is_kept: bool) {
        let start = self.heirs.last().map_or(0, |last| last.range.end);
        match self.heirs.last_mut() {
            _ if len == 0 => {}
            Some(last) if (last.run, last.is_kept) == (run, is_kept) => last.range.end += len,
            _ => self.heirs.push(Heir { range: start..start + len, run, is_kept }),
        }
    }

    fn keep(&mut self, old: Range<usize>) {
        self.shares(old).into_iter().for_each(|(run, len)| self.give(run, len, true));
    }

    fn replace(&mut self, old: Range<usize>, len: usize) {
        let widest = self.shares(old).into_iter().rev().max_by_key(|(_, len)| *len);
        self.give(widest.map_or(0, |(run, _)| run), len, false);
    }

    fn paragraph(&mut self, start: usize, old: &str, new: &str) {
        let (old, new, len) =
            (words(old), words(new), |words: &[&str]| words.iter().map(|word| word.len()).sum::<usize>());
        let (opening, closing) = shared_ends(&old, &new);
        let (gone, come) = (&old[opening..old.len() - closing], &new[opening..new.len() - closing]);
        let mut at = start + len(&old[..opening]);
        self.keep(start..at);
        if gone.len() == come.len() {
            for (gone, come) in gone.iter().zip(come) {
                if gone == come {
                    self.keep(at..at + gone.len())
                } else {
                    self.replace(at..at + gone.len(), come.len())
                }
                at += gone.len();
            }
        } else {
            // What is only inserted goes on from the character before it, as when it is typed.
            self.replace(at - usize::from(gone.is_empty() && at > start)..at + len(gone), len(come));
            at += len(gone);
        }
        self.keep(at..start + len(&old));
    }
}

impl Estate<'_> {
    /// `old` starts at `start`. `breaks` are what part the two into pieces, from the largest pieces to the smallest.
    fn pieces(&mut self, start: usize, old: &str, new: &str, breaks: &[&[char]]) {
        let Some((at, smaller)) = breaks.split_first() else { return self.paragraph(start, old, new) };
        let (olds, news) = (Vec::from_iter(old.split(*at)), Vec::from_iter(new.split(*at)));
        // Where only one of the two is broken into lines, its words tell more than its lines.
        if *at == [LINE_BREAK] && olds.len().min(news.len()) == 1 {
            return self.paragraph(start, old, new);
        }
        let starts =
            Vec::from_iter(olds.iter().scan(start, |next, old| Some(std::mem::replace(next, *next + old.len() + 1))));
        for (index, (new, paired)) in news.iter().zip(pair(&olds, &news)).enumerate() {
            let (start, old) = (starts[paired], olds[paired]);
            self.pieces(start, old, new, smaller);
            self.give(self.run_at(start + old.len()), usize::from(index + 1 < news.len()), old == *new);
        }
    }
}

/// Stretches that cover `new`.
pub fn inherit(old: &str, run_ends: &[usize], new: &str) -> Vec<Heir> {
    const BOTH: &[char] = &['\n', LINE_BREAK];
    let has_as_many = |breaks: &[char]| old.matches(breaks).count() == new.matches(breaks).count();
    // One kind of break may stand in for the other.
    let breaks: &[&[char]] =
        if has_as_many(BOTH) && !has_as_many(&['\n']) { &[BOTH] } else { &[&['\n'], &[LINE_BREAK]] };
    let mut estate = Estate { run_ends, heirs: Vec::new() };
    estate.pieces(0, old, new, breaks);
    estate.heirs
}

#[cfg(test)]
mod tests {
    /// `|` parts the old runs. Gives the run of each new byte.
    fn runs(old: &str, new: &str) -> String {
        let ends: Vec<usize> =
            old.split('|').scan(0, |end, run| Some(*end + run.len()).inspect(|new| *end = *new)).collect();
        let heirs = super::inherit(&old.replace('|', ""), &ends, new);
        heirs.iter().map(|heir| heir.run.to_string().repeat(heir.range.len())).collect()
    }

    #[test]
    fn styles_follow_words_and_paragraphs() {
        assert_eq!(runs("Only |$|10| now", "Only $250 now"), "0000012223333");
        assert_eq!(runs("Big |SALE", "Tall TALE"), "000001111");
        assert_eq!(runs("S|ummer", "Fall is in"), "1111111111");
        assert_eq!(runs("Head\n|body", "A\nb\nc"), "00111");
        assert_eq!(runs("a\n|b\n|end", "x\nend"), "00222");
        assert_eq!(runs("", "new\n"), "0000");
        assert_eq!(runs("a|b", ""), "");
        assert_eq!(runs("A B\u{3}|c d e", "A B C\u{3}d"), "0000001");
        assert_eq!(runs("A\u{3}|c", "B C\nd"), "00001");
        assert_eq!(runs("价|99", "价1299"), "0001111");
        assert_eq!(runs("5|kg", "12g"), "001");
    }
}
