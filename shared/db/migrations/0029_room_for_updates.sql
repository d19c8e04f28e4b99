-- A day's import updates most of a page's rows in one transaction. A new version that fits beside the old one needs no
-- index entries. This applies to pages that are filled from now on.
ALTER TABLE usage_user_months SET (fillfactor = 60);
