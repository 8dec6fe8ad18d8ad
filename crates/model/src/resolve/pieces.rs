//! The pieces of a model: the *wearer*, which is what the model's own text defines, and then each item.
//!
//! A model means the lists of all its pieces, one after another. Each piece keeps its own text, so that an error points
//! into that.

use crate::diagnostic::{Diagnostic, Explain, as_misfit, error, error_at, placed_at};
use crate::item::lead_of;
use crate::limits::MAX_ITEMS;
use crate::source::{Source, Span};
use crate::syntax::{self, Definitions, Raw};
use crate::texts::Texts;

/// The shapes of all of a model's [`Texts`].
pub(super) struct Parsed<'a> {
    texts: &'a Texts,
    pub model: syntax::Model<'a>,
    listed: Vec<syntax::Item<'a>>,
    equipped: Vec<syntax::Item<'a>>,
}

#[derive(Clone)]
pub(super) struct Piece<'a> {
    pub source: &'a Source,
    pub definitions: Definitions<'a>,
    /// `None` for the wearer.
    pub worn: Option<Worn<'a>>,
}

/// An item as it is worn.
#[derive(Clone)]
pub(super) struct Worn<'a> {
    pub item: &'a syntax::Item<'a>,
    /// Its entry in the wearer's list, if that takes it `from` elsewhere.
    pub listing: Option<&'a syntax::Item<'a>>,
    pub name: Option<String>,
    /// What goes before each name that it defines.
    pub lead: String,
}

impl<'a> Parsed<'a> {
    pub fn new(texts: &'a Texts) -> Result<Self, Diagnostic> {
        let model = syntax::parse(&texts.model)?;
        if model.items.len() + texts.equipped.len() > MAX_ITEMS {
            let message = format!("this model is past the limit of {MAX_ITEMS} items");
            return Err(error_at(&syntax::beginning(&texts.model), message).help("take some off"));
        }
        Ok(Self {
            listed: texts.listed.iter().map(syntax::parse_item).collect::<Result<_, _>>()?,
            equipped: texts.equipped.iter().map(|item| syntax::parse_item(item.source())).collect::<Result<_, _>>()?,
            model,
            texts,
        })
    }

    /// The wearer comes first.
    pub fn pieces(&self) -> Result<Vec<Piece<'_>>, Diagnostic> {
        let in_list = self.pieces_in_list()?;
        let mut pieces = vec![Piece { source: &self.texts.model, definitions: self.model.definitions(), worn: None }];
        let still_on = (0..in_list.len()).filter(|place| !self.texts.taken_off.contains(place));
        pieces.extend(still_on.map(|place| in_list[place].clone()));
        for (equipped, item) in self.texts.equipped.iter().zip(&self.equipped) {
            let source = equipped.source();
            let mut piece = match equipped.place.and_then(|place| in_list.get(place)) {
                Some(as_listed) => as_listed.clone(),
                None => Piece::of(source, Worn::new(source, item, source.stem())?),
            };
            if let (Some(worn), Some(lead)) = (&mut piece.worn, &equipped.lead) {
                worn.lead.clone_from(lead);
            }
            pieces.push(piece);
        }
        Ok(pieces)
    }

    fn pieces_in_list(&self) -> Result<Vec<Piece<'_>>, Diagnostic> {
        let own = &self.texts.model;
        let mut pieces = Vec::new();
        let mut listed = self.texts.listed.iter().zip(&self.listed);
        for entry in &self.model.items {
            if entry.from.is_none() {
                pieces.push(Piece::of(own, Worn::new(own, entry, None)?));
                continue;
            }
            refuse_fields_beside_from(own, entry)?;
            let (source, item) = listed.next().ok_or_else(|| error("the text of an item is missing"))?;
            let mut worn = Worn::new(source, item, source.stem())?;
            let replacing = Worn::new(own, entry, None)?;
            worn.name = replacing.name.or(worn.name);
            worn.lead = if entry.prefix.is_some() { replacing.lead } else { worn.lead };
            pieces.push(Piece::of(source, Worn { listing: Some(entry), ..worn }));
        }
        Ok(pieces)
    }
}

impl<'a> Worn<'a> {
    fn new(source: &Source, item: &'a syntax::Item<'a>, default_name: Option<&str>) -> Result<Self, Diagnostic> {
        let name = item.name.map(|name| syntax::text(source, name)).transpose()?;
        let lead = |prefix: Raw| {
            lead_of(&syntax::text(source, prefix)?).map_err(|fault| placed_at(&syntax::span(source, prefix), fault))
        };
        Ok(Self {
            item,
            listing: None,
            name: name.or(default_name.map(str::to_owned)),
            lead: item.prefix.map(lead).transpose()?.unwrap_or_default(),
        })
    }
}

impl<'a> Piece<'a> {
    fn of(source: &'a Source, worn: Worn<'a>) -> Self {
        Self { source, definitions: worn.item.definitions(), worn: Some(worn) }
    }

    pub fn span(&self, raw: Raw) -> Span {
        syntax::span(self.source, raw)
    }

    pub fn text(&self, raw: Raw) -> Result<String, Diagnostic> {
        syntax::text(self.source, raw)
    }

    /// The model's name for what this piece defines as `name`.
    pub fn full_name(&self, name: &str) -> String {
        format!("{}{name}", self.lead())
    }

    pub fn lead(&self) -> &str {
        self.worn.as_ref().map_or("", |worn| &worn.lead)
    }

    /// What to call it in a sentence.
    pub fn in_words(&self) -> String {
        match &self.worn {
            None => "the wearer".to_owned(),
            Some(Worn { name: None, .. }) => "an item".to_owned(),
            Some(Worn { name: Some(name), .. }) => format!("`{name}`"),
        }
    }

    /// `fault`, which another wearer might not give. In an item, it means that the item does not fit.
    pub fn unfit(&self, fault: Diagnostic) -> Diagnostic {
        let item = match &self.worn {
            None => return fault,
            Some(Worn { name: None, .. }) => "this item".to_owned(),
            Some(_) => self.in_words(),
        };
        as_misfit(fault).note(format!("so {item} does not fit this wearer"))
    }
}

fn refuse_fields_beside_from(source: &Source, entry: &syntax::Item) -> Result<(), Diagnostic> {
    let syntax::Item {
        name: _,
        from: _,
        prefix: _,
        on: _,
        params: _,
        adds,
        multiplies,
        optional,
        buffs,
        choices,
        procs,
        triggers,
        stats,
        flows,
        about,
        tags,
        level,
        versions,
        margin,
        format,
    } = entry;
    let first_values = [
        ("adds", adds.names().next()),
        ("multiplies", multiplies.names().next()),
        ("optional", optional.first().copied()),
        ("buffs", buffs.first().map(|buff| buff.name)),
        ("choices", choices.first().map(|choice| choice.name)),
        ("procs", procs.first().map(|proc| proc.name)),
        ("triggers", triggers.first().map(|trigger| trigger.name)),
        ("stats", stats.names().next()),
        ("flows", flows.names().next()),
        ("about", *about),
        ("tags", tags.first().copied()),
        ("level", *level),
        ("versions", versions.first().copied()),
        ("margin", *margin),
        ("format", *format),
    ];
    match first_values.into_iter().find_map(|(field, value)| Some((field, value?))) {
        None => Ok(()),
        Some((field, value)) => {
            Err(error_at(&syntax::span(source, value), format!("`{field}` cannot stand beside `from`"))
                .note("only `name`, `prefix`, `on` and `params` can")
                .help("put it in an `Item(…)` of its own, or write the whole item out here"))
        }
    }
}
