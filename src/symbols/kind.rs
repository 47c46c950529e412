//! The kinds of symbol: function, class, constant and so on.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

impl Kind {
    /// In the order of their discriminants.
    #[rustfmt::skip]
    pub(super) const ALL: [Self; 18] = {
        use Kind::*;
        [
            Module, Namespace, Class, Struct, Union, Enum, Variant, Interface, Type,
            Function, Method, Constructor, Property, Constant, Variable, Macro, Define, Heading,
        ]
    };

    /// By the last part of a capture's name, as in `@definition.function`.
    pub(super) fn from_tag(tag: &str) -> Option<Self> {
        match tag {
            "define" => Some(Self::Define),
            "field" => Some(Self::Property),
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
        }
    }

    /// Whether a function inside it is a method.
    pub(super) fn has_methods(self) -> bool {
        matches!(self, Self::Class | Self::Struct | Self::Union | Self::Enum | Self::Interface)
    }
}
