"""From bytes to cells: text, workbooks and archives."""
