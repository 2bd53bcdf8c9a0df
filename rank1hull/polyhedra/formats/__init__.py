"""The files of cdd and lrs (``.ine``, ``.ext``) and of PORTA (``.ieq``, ``.poi``)."""

SUFFIXES = (".ine", ".ext", ".ieq", ".poi")
