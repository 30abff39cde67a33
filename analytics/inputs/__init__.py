"""The one way in: from all that is loaded, and all that is typed, to the market and model of a name on a day.

`tables` checks and joins the data, `assumptions` holds what was typed, `selection` chooses a name's curves, `setups`
builds its market and model, `exchange` finds its spot, and `market_data` is the front of them all.
"""
