//! `:help`, drawn from the command table and the rule table.

use super::forms::{self, example_rows};
use super::set;
use super::table::{COMMANDS, Manual, find};
use crate::base::{Role, Text, closest, code, text};
use crate::explain::judgments::{JUDGMENTS, JudgmentHelp};
use crate::explain::rules::{RULES, RuleHelp};
use crate::reply::{Answer, Block, Reply};
use crate::session::{Item, Settings};
use crate::syntax::{Code, Diagnostic, Span};

const GLOSSARY: [(&str, &str); 16] = [
    ("spine", "a head and the term and type arguments after it"),
    ("head", "the term that a spine starts with"),
    ("applicand", "whatever is applied: in `f x y`, both `f` and `f x`"),
    ("maximal", "said of an application that is not itself applied"),
    ("meta-variable", "`?X`, an omitted type argument that is being solved"),
    ("contextual", "taken from the type that a term is checked against"),
    ("synthetic", "taken from the type that an argument synthesizes"),
    ("stuck", "`(X, ? → P)`, a match that waits for `X` to be solved"),
    ("hint", "with subtyping, a contextual type: it informs, and need not be met"),
    ("stretch", "with subtyping, as many arguments as one type reveals"),
    ("join", "the least type above two others; their meet is the greatest below"),
    ("Γ", "the variables in scope"),
    ("σ", "the contextual solutions so far; `σid` is none"),
    ("p", "an elaboration that may still hold meta-variables; `e` holds none"),
    ("MV", "the meta-variables in a type or elaboration"),
    ("WF", "well formed: every type name in it is declared"),
];

pub fn help(item: Item<'_>, words: Option<Span>) -> Reply {
    let Some(span) = words else { return item.answer(Answer::Document(overview())) };
    let topic = item.text(span);
    let spelled = |rule: &RuleHelp| rule.rule.name().eq_ignore_ascii_case(topic);
    let is_setting = set::listed(Settings::default()).iter().any(|(name, ..)| *name == topic);
    let exact = COMMANDS.iter().find(|entry| entry.name == topic);
    let blocks = if let Some(entry) = exact {
        command(entry)
    } else if let Some(found) = RULES.iter().find(|it| spelled(it)) {
        rule(found)
    } else if let Some(found) =
        JUDGMENTS.iter().find(|it| it.name.eq_ignore_ascii_case(topic) || turnstile(it) == topic)
    {
        judgment(found)
    } else if matches!(topic, "rules" | "judgments") {
        index()
    } else if topic == "glossary" || GLOSSARY.iter().any(|(word, _)| *word == topic) {
        let entries = GLOSSARY.iter().filter(|(word, _)| topic == "glossary" || *word == topic);
        let rows = entries.map(|(word, it)| (Text::styled(Role::Heading, word), text![it]));
        vec![Block::Table(rows.collect())]
    } else if let Some(blocks) = forms::help(topic) {
        blocks
    } else if let Ok(entry) = find(if is_setting { "set" } else { topic.trim_start_matches(':') }) {
        command(entry)
    } else {
        let topics = topics();
        let help = match closest(topic, topics.iter().map(String::as_str)) {
            Some(similar) => text!["did you mean ", code(similar), "?"],
            None => text![
                "`:help` lists the commands, `:help rules` the rules, and `:info` describes a name"
            ],
        };
        let message = text!["there is no help on ", code(topic)];
        return item.error(Diagnostic::new(Code::Usage, span, message).help(help));
    };
    item.answer(Answer::Document(blocks))
}

pub fn topics() -> Vec<String> {
    let names = COMMANDS.iter().map(|it| it.name).chain(JUDGMENTS.iter().map(|it| it.name));
    names
        .chain(["rules", "syntax", "glossary"])
        .chain(forms::topics())
        .map(str::to_owned)
        .chain(RULES.iter().map(|it| it.rule.name()))
        .collect()
}

fn turnstile(judgment: &JudgmentHelp) -> &'static str {
    judgment.form.split(' ').find(|word| word.starts_with(['⊢', '⊩'])).unwrap_or_default()
}

fn usage(entry: &Manual) -> Text {
    text![Text::styled(Role::Keyword, format!(":{}", entry.name)), " ", entry.argument]
}

fn overview() -> Vec<Block> {
    vec![
        Block::Prose(text![
            "Enter a term or a declaration. Q is `t` or `t : T`, or if left out the last one. ",
            "More: `:help COMMAND`, `:help syntax`, `:help rules`, `:help glossary`.",
        ]),
        Block::Columns(COMMANDS.iter().map(|entry| (usage(entry), text![entry.summary])).collect()),
    ]
}

fn command(entry: &Manual) -> Vec<Block> {
    vec![
        Block::Heading(usage(entry)),
        Block::Prose(text![entry.details]),
        Block::Table(example_rows(entry.example.lines())),
    ]
}

fn flow(judgment: &JudgmentHelp) -> Vec<(Text, Text)> {
    vec![
        (Text::styled(Role::Input, "inputs"), text![judgment.inputs]),
        (Text::styled(Role::Output, "outputs"), text![judgment.outputs]),
    ]
}

fn rule(rule: &'static RuleHelp) -> Vec<Block> {
    let form = (
        Text::styled(Role::Heading, "judgment"),
        text![rule.judgment.form, "  (:help ", rule.judgment.name, ")"],
    );
    let rows = [vec![form], flow(rule.judgment), example_rows(rule.example.lines())].concat();
    vec![Block::Rule(rule), Block::Prose(text![rule.meaning]), Block::Table(rows)]
}

fn rules_of(judgment: &JudgmentHelp) -> Text {
    let in_both_modes = matches!(judgment.name, "synthesis" | "checking");
    let derives = |rule: &&RuleHelp| match (rule.judgment.name, judgment.name) {
        ("typing", _) if in_both_modes => true,
        ("synthesis" | "checking", "typing") => true,
        (ours, theirs) => ours == theirs,
    };
    Text::join(RULES.iter().filter(derives).map(|it| Text::styled(Role::Rule, it.rule.name())), " ")
}

fn judgment(judgment: &JudgmentHelp) -> Vec<Block> {
    let rules = vec![(Text::styled(Role::Heading, "rules"), rules_of(judgment))];
    vec![
        Block::Heading(text![judgment.form]),
        Block::Prose(text![judgment.reading]),
        Block::Table([flow(judgment), rules, example_rows(judgment.example.lines())].concat()),
    ]
}

fn index() -> Vec<Block> {
    let rows = |it: &&JudgmentHelp| {
        [(Text::styled(Role::Heading, it.name), text![it.form]), (Text::default(), rules_of(it))]
    };
    let is_mode = |it: &JudgmentHelp| matches!(it.name, "synthesis" | "checking");
    vec![
        Block::Table(JUDGMENTS.iter().filter(|it| !is_mode(it)).flat_map(rows).collect()),
        Block::Prose(text!["`:help NAME` describes any of these, or `synthesis` or `checking`."]),
    ]
}
