//! Lists of genes or compounds: one a line, or a column of a spreadsheet.
