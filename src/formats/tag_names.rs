//! The names of XML tags, as far as telling what a file is needs them.

/// The local name of the first element in `head`, if it begins as XML or HTML does.
pub(crate) fn root_name(head: &str) -> Option<&str> {
    let mut rest = head;
    loop {
        rest = rest.trim_start().strip_prefix('<')?;
        let subset = || rest.find(['[', '>']).is_some_and(|at| rest[at..].starts_with('['));
        rest = match rest.bytes().next()? {
            b'!' if rest.starts_with("!--") => rest.split_once("-->")?.1,
            b'!' if subset() => match rest.split_once(']').and_then(|(_, end)| end.split_once('>'))
            {
                Some((_, after)) if after.trim_start().starts_with('<') => after,
                // A subset that is long, or has brackets of its own: the DOCTYPE names the root.
                _ => return rest.split_whitespace().nth(1).map(local),
            },
            b'!' | b'?' => rest.split_once('>')?.1,
            _ => {
                return rest
                    .split(|c: char| c.is_whitespace() || "/>".contains(c))
                    .next()
                    .map(local);
            }
        };
    }
}

/// `name` without the prefix of its namespace.
pub(super) fn local(name: &str) -> &str {
    name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}
