"""The one callback and its actions: all that leans on Dash's inner workings."""
