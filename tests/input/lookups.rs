//! Lookup tables and KEGG's flat entries.
