//! The words and bounds of each format: one row, which detection, reading and writing all use.
//! Where the grammar differs, the code asks for the `Format` itself.

use super::Format;
use super::reserved;

type Words = &'static [&'static str];

pub struct Dialect {
    pub format: Format,
    /// The value of the option `format:`.
    pub name: &'static str,
    /// What its users call it.
    pub program: &'static str,
    pub extensions: Words,
    /// Text, without its blanks, that occurs in no other format and not in rsl.
    pub marks: Words,
    /// What starts a comment that lasts to the end of the line.
    pub comments: Words,
    /// The same, but only as the first thing on a line.
    pub leading_comments: Words,
    pub block_comments: &'static [(&'static str, &'static str)],
    pub quotes: Words,
    /// Its own operators, each with the parser's spelling. One that starts another comes later.
    pub operators: &'static [(&'static str, &'static str)],
    /// Words that end an expression, and must not pass for factors.
    pub keywords: Words,
    /// The words that open and that close a loop, a branch or a routine.
    pub blocks: (Words, Words),
    /// The names that stand for constants there, unless a ring declares them.
    pub constants: Words,
    /// What cannot name a variable there, separated by blanks.
    pub reserved: &'static str,
    pub first_index: usize,
    /// `a^b^c` is `(a^b)^c`.
    pub power_groups_left: bool,
    /// It has radicals and angles, which the elements of a polynomial ring have not.
    pub has_functions: bool,
    pub has_inequalities: bool,
    /// The characteristics that it takes are below this.
    pub characteristic_bound: u64,
    /// So are the exponents.
    pub exponent_bound: u64,
}

const C_BLOCK: (&str, &str) = ("/*", "*/");
const PASCAL_BLOCK: (&str, &str) = ("(*", "*)");
const PYTHON_QUOTES: Words = &["\"\"\"", "'''", "\"", "'"];
const ALGOL_KEYWORDS: Words = &[
    "for", "in", "if", "and", "or", "not", "mod", "div", "eq", "where", "cat", "union", "assuming",
];
/// The bound of a program that has no characteristic but zero.
const ZERO_ONLY: u64 = 1;

const PLAIN: Dialect = Dialect {
    format: Format::Plain,
    name: "plain",
    program: "a plain list",
    extensions: &["txt"],
    marks: &[],
    comments: &["#", "//"],
    leading_comments: &["%"],
    block_comments: &[C_BLOCK, PASCAL_BLOCK],
    quotes: &["\""],
    operators: &[],
    keywords: &["for", "in", "if", "and", "or", "not"],
    blocks: (&[], &[]),
    constants: &[],
    reserved: "",
    first_index: 1,
    power_groups_left: false,
    has_functions: true,
    has_inequalities: true,
    characteristic_bound: ZERO_ONLY,
    exponent_bound: u64::MAX,
};

/// What the programs that compute in polynomial rings have in common.
const RING: Dialect = Dialect {
    leading_comments: &[],
    has_functions: false,
    has_inequalities: false,
    characteristic_bound: u64::MAX,
    ..PLAIN
};

pub static DIALECTS: [Dialect; 16] = [
    Dialect {
        format: Format::Msolve,
        name: "msolve",
        program: "msolve",
        extensions: &["ms", "msolve"],
        characteristic_bound: 1 << 31,
        exponent_bound: 1 << 16,
        ..RING
    },
    Dialect {
        format: Format::Phcpack,
        name: "phcpack",
        program: "PHCpack",
        extensions: &["phc", "phcpack"],
        constants: &["i", "I"],
        characteristic_bound: ZERO_ONLY,
        ..RING
    },
    Dialect {
        format: Format::SymbolicData,
        name: "symbolicdata",
        program: "SymbolicData",
        extensions: &["xml"],
        ..RING
    },
    Dialect {
        format: Format::Maple,
        name: "maple",
        program: "Maple",
        extensions: &["mpl", "maple", "mm"],
        marks: &["with(Groebner", "with(RootFinding", "with(RegularChains"],
        comments: &["#"],
        keywords: ALGOL_KEYWORDS,
        blocks: (&["do", "if", "proc", "module", "try"], &["od", "fi", "end"]),
        constants: &["I", "Pi"],
        reserved: reserved::MAPLE,
        has_functions: true,
        has_inequalities: true,
        ..RING
    },
    Dialect {
        format: Format::Singular,
        name: "singular",
        program: "Singular",
        extensions: &["sing", "singular"],
        marks: &["),dp;", "),lp;", "LIB\""],
        keywords: ALGOL_KEYWORDS,
        reserved: reserved::SINGULAR,
        power_groups_left: true,
        characteristic_bound: 1 << 31,
        exponent_bound: 1 << 15,
        ..RING
    },
    Dialect {
        format: Format::Magma,
        name: "magma",
        program: "Magma",
        extensions: &["m", "mag", "magma", "mgm"],
        marks: &[">:=", "ideal<"],
        comments: &["//"],
        leading_comments: &["#"],
        keywords: ALGOL_KEYWORDS,
        blocks: (
            &["for", "while", "if", "function", "procedure", "case", "try"],
            &["end"],
        ),
        reserved: reserved::MAGMA,
        ..RING
    },
    Dialect {
        format: Format::Sage,
        name: "sage",
        program: "Sage",
        extensions: &["sage", "py"],
        marks: &[">=PolynomialRing(", ">=QQ[", ">=GF("],
        comments: &["#"],
        block_comments: &[C_BLOCK],
        quotes: PYTHON_QUOTES,
        constants: &["I", "pi"],
        reserved: reserved::PYTHON,
        first_index: 0,
        has_functions: true,
        ..RING
    },
    Dialect {
        format: Format::Mathematica,
        name: "mathematica",
        program: "Mathematica",
        extensions: &["wl", "wls", "mma"],
        marks: &[
            "Solve[",
            "GroebnerBasis[{",
            "Reduce[",
            "Resolve[",
            "ForAll[",
            "Exists[",
            "Subscript[",
        ],
        comments: &["#!"],
        operators: &[
            ("\\[Equal]", "=="),
            ("\\[LongEqual]", "=="),
            ("\\[NotEqual]", "!="),
            ("\\[LessEqual]", "<="),
            ("\\[GreaterEqual]", ">="),
            ("\\[LessSlantEqual]", "<="),
            ("\\[GreaterSlantEqual]", ">="),
            ("\\[And]", "&&"),
            ("\\[Or]", "||"),
            ("\\[Not]", "!"),
            ("\\[Implies]", "=>"),
            ("\\[Equivalent]", "<=>"),
            ("\\[Rule]", "->"),
            ("\\[Times]", "*"),
            ("\\[InvisibleTimes]", "*"),
            ("\\[Minus]", "-"),
            ("\\[Divide]", "/"),
        ],
        constants: &[
            "I",
            "Pi",
            "E",
            "Degree",
            "GoldenRatio",
            "EulerGamma",
            "Infinity",
        ],
        reserved: "C D K N O sys vars modulus",
        has_functions: true,
        has_inequalities: true,
        ..RING
    },
    Dialect {
        format: Format::Macaulay2,
        name: "macaulay2",
        program: "Macaulay2",
        extensions: &["m2"],
        marks: &["needsPackage", "loadPackage", "MonomialOrder=>"],
        comments: &["--"],
        block_comments: &[("-*", "*-")],
        operators: &[("**", "**"), ("=>", "->")],
        reserved: "R atan2 log1p expm1 o1 o2",
        first_index: 0,
        power_groups_left: true,
        exponent_bound: 1 << 31,
        ..RING
    },
    Dialect {
        format: Format::Julia,
        name: "julia",
        program: "Julia",
        extensions: &["jl"],
        marks: &[
            "usingOscar",
            "usingHomotopyContinuation",
            "@var",
            "@polyvar",
            "=polynomial_ring(",
        ],
        comments: &["#"],
        block_comments: &[("#=", "=#")],
        quotes: &["\"\"\"", "\""],
        operators: &[("=>", "->")],
        blocks: (
            &[
                "for", "while", "if", "function", "let", "begin", "try", "do", "struct",
            ],
            &["end"],
        ),
        constants: &["im", "pi", "π", "ℯ"],
        reserved: reserved::JULIA,
        has_functions: true,
        ..RING
    },
    Dialect {
        format: Format::Sympy,
        name: "sympy",
        program: "SymPy",
        extensions: &[],
        marks: &[
            "importsympy",
            "fromsympy",
            "=symbols(",
            ".symbols(",
            "=Symbol(",
        ],
        comments: &["#"],
        block_comments: &[],
        quotes: PYTHON_QUOTES,
        operators: &[
            ("^", "^ (exclusive or)"),
            ("==", "== (use Eq)"),
            ("!=", "!= (use Ne)"),
        ],
        constants: &["I", "pi", "E", "oo"],
        reserved: reserved::PYTHON,
        first_index: 0,
        ..PLAIN
    },
    Dialect {
        format: Format::Matlab,
        name: "matlab",
        program: "MATLAB",
        extensions: &[],
        marks: &["vpasolve("],
        comments: &["%", "..."],
        block_comments: &[("%{", "%}")],
        quotes: &["\""],
        operators: &[
            (".^", "^"),
            (".*", "*"),
            ("./", "/"),
            ("~=", "!="),
            ("&&", "&&"),
            ("||", "||"),
            ("&", "&&"),
            ("|", "||"),
        ],
        blocks: (
            &["for", "parfor", "while", "if", "switch", "try", "function"],
            &["end"],
        ),
        constants: &["i", "j", "pi", "eps", "Inf"],
        reserved: reserved::MATLAB,
        power_groups_left: true,
        ..PLAIN
    },
    Dialect {
        format: Format::Bertini,
        name: "bertini",
        program: "Bertini",
        extensions: &["input", "bertini"],
        marks: &["variable_group"],
        comments: &["%"],
        block_comments: &[],
        constants: &["I", "Pi"],
        reserved: "END INPUT CONFIG variable function constant parameter random sin cos tan exp",
        has_functions: true,
        characteristic_bound: ZERO_ONLY,
        ..RING
    },
    Dialect {
        format: Format::Qepcad,
        name: "qepcad",
        program: "QEPCAD",
        extensions: &["qepcad", "qep", "qin"],
        marks: &["].finish", "].go"],
        comments: &["#"],
        block_comments: &[],
        operators: &[
            ("/\\", "&&"),
            ("\\/", "||"),
            ("/=", "!="),
            ("~", "!"),
            ("<==>", "<=>"),
            ("==>", "=>"),
            ("<==", "<=="),
        ],
        reserved: "TRUE FALSE",
        has_functions: false,
        ..PLAIN
    },
    Dialect {
        format: Format::Redlog,
        name: "redlog",
        program: "Redlog",
        extensions: &["red"],
        marks: &["rlset", "load_package"],
        comments: &["%"],
        block_comments: &[C_BLOCK],
        operators: &[("$", ";")],
        keywords: &[
            "for", "in", "if", "and", "or", "not", "impl", "repl", "equiv", "where",
        ],
        blocks: (&["begin"], &["end"]),
        reserved: reserved::REDUCE,
        power_groups_left: true,
        has_functions: false,
        ..PLAIN
    },
    PLAIN,
];
