//! A rough split of RON into tokens that never fails, for the checks and hints that the RON parser cannot give.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenKind {
    Word,
    Number,
    String,
    UnclosedString,
    /// Any other single character.
    Symbol,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// Its byte offset in the file.
    pub start: usize,
    /// How many brackets enclose it.
    pub depth: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of `text`, without white space and comments.
pub(super) fn split(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (kind, length) = if first.is_ascii_whitespace() {
            (None, 1)
        } else if rest.starts_with("//") {
            (None, rest.find('\n').unwrap_or(rest.len()))
        } else if rest.starts_with("/*") {
            (None, block_comment_length(rest))
        } else if let Some(length) = string_length(rest) {
            length.map_or((Some(TokenKind::UnclosedString), rest.len()), |length| (Some(TokenKind::String), length))
        } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            (Some(TokenKind::Number), number_length(rest))
        } else if first.is_alphabetic() || first == '_' {
            (Some(TokenKind::Word), rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()))
        } else {
            (Some(TokenKind::Symbol), first.len_utf8())
        };
        if let Some(kind) = kind {
            depth = depth.saturating_sub(usize::from(")]}".contains(first)));
            tokens.push(Token { kind, text: &rest[..length], start, depth });
            depth += usize::from("([{".contains(first));
        }
        start += length;
    }
    tokens
}

fn block_comment_length(text: &str) -> usize {
    let mut at = 2;
    let mut open = 1;
    while open > 0 && at < text.len() {
        match text.as_bytes().get(at..at + 2) {
            Some(b"/*") => (at, open) = (at + 2, open + 1),
            Some(b"*/") => (at, open) = (at + 2, open - 1),
            _ => at += 1,
        }
    }
    at
}

/// If `text` starts a string, plain or raw, its length if it is closed.
fn string_length(text: &str) -> Option<Option<usize>> {
    if let Some(after) = text.strip_prefix('r') {
        let body = after.trim_start_matches('#').strip_prefix('"')?;
        let closer = format!("\"{}", &after[..after.len() - body.len() - 1]);
        return Some(body.find(&closer).map(|at| text.len() - body.len() + at + closer.len()));
    }
    let mut escaped = false;
    let closes = |byte: u8| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    Some(text.strip_prefix('"')?.bytes().position(closes).map(|at| at + 2))
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != '_').unwrap_or(text.len());
    let mantissa = digits(text);
    let exponent =
        text[mantissa..].strip_prefix(['e', 'E']).map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
    exponent.filter(|rest| digits(rest) > 0).map_or(mantissa, |rest| text.len() - rest.len() + digits(rest))
}
