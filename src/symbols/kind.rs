//! The kinds of symbol: function, class, constant and so on.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Module,
    Namespace,
    Class,
    Struct,
    Union,
    Enum,
    Variant,
    Interface,
    /// An alias, or a type of no other kind.
    Type,
    Function,
    Method,
    Constructor,
    Property,
    Constant,
    Variable,
    /// A macro that is called.
    Macro,
    /// A macro that stands for a value.
    Define,
    Heading,
    Field,
    Event,
    /// A test that is named by a string or a macro.
    Test,
    /// A key or a table of a data file.
    Key,
    /// A class or an ID in a style sheet.
    Selector,
}

impl Kind {
    /// In the order of their discriminants.
    #[rustfmt::skip]
    pub(super) const ALL: [Self; 23] = {
        use Kind::*;
        [
            Module, Namespace, Class, Struct, Union, Enum, Variant, Interface, Type,
            Function, Method, Constructor, Property, Constant, Variable, Macro, Define, Heading,
            Field, Event, Test, Key, Selector,
        ]
    };

    /// By the last part of a capture's name, as in `@definition.function`.
    pub(super) fn from_tag(tag: &str) -> Option<Self> {
        match tag {
            "define" => Some(Self::Define),
            _ => Self::ALL.into_iter().find(|kind| kind.name() == tag),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Module => "module",
            Self::Namespace => "namespace",
            Self::Class => "class",
            Self::Struct => "struct",
            Self::Union => "union",
            Self::Enum => "enum",
            Self::Variant => "variant",
            Self::Interface => "interface",
            Self::Type => "type",
            Self::Function => "function",
            Self::Method => "method",
            Self::Constructor => "constructor",
            Self::Property => "property",
            Self::Constant => "constant",
            Self::Variable => "variable",
            Self::Macro | Self::Define => "macro",
            Self::Heading => "heading",
            Self::Field => "field",
            Self::Event => "event",
            Self::Test => "test",
            Self::Key => "key",
            Self::Selector => "selector",
        }
    }

    pub(super) fn is_function(self) -> bool {
        matches!(self, Self::Function | Self::Method | Self::Constructor)
    }

    /// Whether a function inside it is a method.
    pub(super) fn has_methods(self) -> bool {
        matches!(self, Self::Class | Self::Struct | Self::Union | Self::Enum | Self::Interface)
    }
}
