"""One trade, as a desk would write its ticket, and the switch between two currencies.

`terms` reads what a trader types, `converter` is the ISDA converter, `marks` gives a name's levels from its quotes and
the model, `ticket` and `switch` are the results, and `desk` is the way to them from loaded data.
"""
