"""The words that stand in a cell for want of a value."""

import re

UNSAVED = "#NO SAVED VALUE"  # stands in for a formula whose result is not in the file
NOT_AVAILABLE = {"na", "n/a", "n.a.", "nan", "null", "<na>", "\\n"}  # blanks among numbers, levels among words
_DASHES = {"-", "--", "---", "–", "—", "?", "*", "inf", "-inf", "infinity", "-infinity"}  # say nothing about the type
NO_VALUE = {".", UNSAVED.casefold()} | NOT_AVAILABLE | _DASHES

# Spreadsheets translate their errors, so these are known by their shape. [^\W\d] is a letter of any alphabet.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\d]{2}[\w/ .]{0,25}[!?]"  # #DIV/0!, #¡VALOR!, #NOM?, #ДЕЛ/0!
    r"|#[^\W\d]{1,2}/[^\W\d]{1,2}!?"  # #N/A, #N/D, #I/T, #Н/Д
    r"|#(?:NV|YOK|HIÁNYZIK|NEDOSTUPN\w+|NEN\w_K_DISPO\w+)"  # #N/A in German, Turkish, Hungarian, Slovak and Czech
    r"|#(?:GETTING_DATA|ERROR|DELETED)"  # from Excel's queries, and from Access
    r"|#{3,}"  # a column too narrow for its number
    r"|(?:Err|Error|Erro|Fehler|Fout) ?: ?5\d\d",  # LibreOffice
    re.IGNORECASE,
)


def is_error(word: str) -> bool:
    """Whether a cell is a spreadsheet's error, in any language."""
    return bool(_ERROR.fullmatch(word))


def may_hold_errors(text: str) -> bool:
    """A quick look at many cells joined together. False means that none of them is an error."""
    return "#" in text or (":" in text and ("Err" in text or "Fehler" in text or "Fout" in text))


def says_nothing(word: str) -> bool:
    """Whether a cell is one of the usual stand-ins for a value."""
    return word.casefold() in NO_VALUE or is_error(word)
