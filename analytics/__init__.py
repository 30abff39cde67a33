"""Quanto CDS analytics. The names in `__all__` are the library's interface; all else is internal.

A name's CDS trades most in its liquid currency, and the other is the contract currency. The basis is the liquid spread
less the contract one. γ is the relative jump of the contract currency at default, so −0.3 is a fall of 30%, and ρ is
the correlation of that currency with the hazard.

A number is a decimal, so 0.4 is 40%, unless its name ends in `_bp` or its text gives another unit. Times are in years.
Tenors that may be written as "5Y" run from "3M" to "30Y", and several are a list or one text such as "1,5,10". A date
is a `datetime.date` or text such as "2011-04-13". A currency is a code such as "EUR".

Each example starts from these names, in a checkout's top folder. Italy's quotes are a dealer's run, its book is made
up, and all of the desk's data is simulated.

>>> from analytics import *
>>> files = "italy-2011-04-13", "eurusd-2011-04-13", "example-book"
>>> italy = MarketData.read(*(f"assets/examples/{file}.csv" for file in files))
>>> fit, risk = italy.calibrate(), value_book(italy)
>>> market, model = fit.market, fit.model
>>> kinds = "quotes", "fx", "rates", "book"
>>> desk = MarketData.read(*(f"assets/examples/simulated-desk-{kind}.csv" for kind in kinds))
"""

import lazy_loader

# The names are listed in `__init__.pyi`. Each is imported when it is first used, so that a command starts quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
