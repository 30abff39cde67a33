"""Every public argument is documented, with its unit and an example, and the reference page says the same."""

import doctest
import inspect
import re
import typing

import pytest

import analytics
from docs import make_reference as reference
from docs.make_reference import CONSTRUCTED, INTERNAL, PUBLIC, arguments, members, text_of
from tests.markets import ROOT

FUNCTIONS = {name: subject for name, subject in PUBLIC.items() if inspect.isfunction(subject)}
CLASSES = {name: subject for name, subject in PUBLIC.items() if inspect.isclass(subject)}
METHODS = {f"{name}.{member}": function for name, kind in CLASSES.items() for member, function, _ in members(kind)}
CALLED = FUNCTIONS | METHODS | {name: CLASSES[name] for name in CONSTRUCTED}
FROM_THEIR_METHODS = {"Market", "Recipe"}
# A unit, or the function whose text gives it.
UNIT = re.compile(r"\b(decimals?|fractions?|years?|yearly|days|bp|points|units?|amounts?|numbers?|those of|as in)\b")


def prose(subject):
    """Its text without the examples, and for a class that of its fields."""
    texts = [part for part in text_of(subject).split("\n\n") if not part.startswith(">>>")]
    if inspect.isclass(subject):
        texts += [f"`{name}`: {text}" for name, text in reference.field_texts(subject).items()]
    return " ".join(" ".join(texts).split())


def sentences_on(name, subject):
    sentences = re.split(r"(?<=\.) (?=[A-Z`-])", prose(subject))
    return [sentence for sentence in sentences if re.search(rf"`{name}[`(]", sentence)]


def declared(subject):
    return reference.parameters_of(subject) if inspect.isclass(subject) else {}


def fields(kind):
    """The public fields that the class itself adds, with their types."""
    inherited = {name for base in kind.__bases__ for name in typing.get_type_hints(base)}
    hints = typing.get_type_hints(kind)
    return {name: hint for name, hint in hints.items() if name not in inherited and reference.is_shown(kind, name)}


def classes_in(hint):
    parts = hint if isinstance(hint, list) else [typing.get_origin(hint), *typing.get_args(hint)]
    own = {hint} if inspect.isclass(hint) else set()
    return own.union(*(classes_in(part) for part in parts if part is not None))


def returned():
    """Each class that a public function, member or field gives, with where."""
    hints = {name: typing.get_type_hints(each)["return"] for name, each in (FUNCTIONS | METHODS).items()}
    hints |= {f"{name}.{field}": hint for name, kind in CLASSES.items() for field, hint in fields(kind).items()}
    return {kind: where for where, hint in hints.items() for kind in classes_in(hint)}


def test_every_public_name_and_member_has_a_text():
    assert [name for name, subject in (PUBLIC | METHODS).items() if not text_of(subject)] == []


def test_every_argument_and_field_is_documented():
    named = [(name, each.name) for name, subject in CALLED.items() for each in arguments(subject)]
    named += [(name, field) for name, kind in CLASSES.items() for field in fields(kind)]
    subjects = PUBLIC | METHODS
    missing = [
        f"{name}: {each}"
        for name, each in named
        if not (sentences_on(each, subjects[name]) or each in declared(subjects[name]))
    ]
    assert missing == []


def test_keywords_that_are_passed_on_are_documented():
    for subject, described_by in ((analytics.History.view,) * 2, (analytics.read_quotes, analytics.ReadOptions)):
        (keywords,) = typing.get_args(arguments(subject)[-1].annotation)
        assert [name for name in keywords.__annotations__ if not sentences_on(name, described_by)] == []


def test_every_number_has_its_unit():
    missing = [
        f"{name}: {each.name}"
        for name, subject in CALLED.items()
        for each in arguments(subject)
        if re.search(r"\b(float|float64|int)\b", str(each.annotation))
        and not (each.name.endswith("_bp") or each.name == "progress" or each.name in declared(subject))
        and not any(
            UNIT.search(sentence.replace(f"`{each.name}`", "")) for sentence in sentences_on(each.name, subject)
        )
    ]
    assert missing == []


def test_every_function_and_constructor_has_an_example_that_calls_it():
    def is_called(name):
        examples = doctest.DocTestParser().get_examples(text_of(PUBLIC[name]))
        return any(re.search(rf"\b{name}[(.]", example.source) for example in examples)

    assert [name for name in (*FUNCTIONS, *CONSTRUCTED, *FROM_THEIR_METHODS) if not is_called(name)] == []


def test_result_types_are_exported():
    ours = {kind: where for kind, where in returned().items() if kind.__module__.startswith("analytics.")}
    assert analytics.BidAskRegion in ours
    # A convention is text, and is compared as text.
    assert [where for kind, where in ours.items() if kind not in CLASSES.values() and not issubclass(kind, str)] == []


def test_every_class_is_constructed_returned_or_raised():
    given = {base for kind in returned() for base in kind.__mro__}
    others = {name for name, kind in CLASSES.items() if kind not in given and not issubclass(kind, Exception)}
    assert others <= CONSTRUCTED | FROM_THEIR_METHODS


def test_the_internal_members_exist():
    for name, listed in INTERNAL.items():
        kind = CLASSES[name]
        assert set(listed.split()) <= {*vars(kind), *inspect.get_annotations(kind)}, name


@pytest.fixture(scope="module")
def starting_names():
    names = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        for example in doctest.DocTestParser().get_examples(analytics.__doc__):
            exec(example.source, names)
    return names


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, subject in (PUBLIC | METHODS).items() if ">>>" in text_of(subject)])
def test_the_example_prints_what_it_says(name, starting_names, monkeypatch):
    """This keeps the examples true of the code. The numbers are checked against outside values elsewhere."""
    monkeypatch.chdir(ROOT)
    test = doctest.DocTestParser().get_doctest(text_of((PUBLIC | METHODS)[name]), starting_names, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert outcome.attempted
    assert not outcome.failed, "".join(report)


def test_the_page_is_what_the_docstrings_give():
    is_current = reference.PAGE.read_text(encoding="utf-8") == reference.page()
    assert is_current, "Write docs/reference.md again: python -m docs.make_reference"
