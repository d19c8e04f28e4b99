-- The app catalog. A row without a partner is shared: everyone reads it, and the operator writes it.

CREATE TABLE setup.catalog_record (
  LIKE setup.record INCLUDING ALL,
  partner_id uuid
);

CREATE PROCEDURE setup.protect_catalog(target regclass, rights text) LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('ALTER TABLE %s ADD FOREIGN KEY (partner_id) REFERENCES partners', target);
  CALL setup.protect(target, rights,
    'partner_id = (SELECT scope_partner()) OR (partner_id IS NULL AND (SELECT scope_is_operator()))');
  EXECUTE format('CREATE POLICY shared ON %s FOR SELECT USING (partner_id IS NULL)', target);
END $$;

CREATE TABLE catalog_vendors (
  LIKE setup.catalog_record INCLUDING ALL,
  name text NOT NULL,
  url text
);
CREATE UNIQUE INDEX catalog_vendors_name_key ON catalog_vendors (lower(name), partner_id)
  NULLS NOT DISTINCT WHERE NOT is_deleted;
CALL setup.protect_catalog('catalog_vendors', 'SELECT, INSERT, UPDATE');

CREATE TABLE catalog_categories (
  LIKE setup.catalog_record INCLUDING ALL,
  name text NOT NULL CHECK (partner_id IS NULL OR lower(name) <> 'ai')
);
CREATE UNIQUE INDEX catalog_categories_name_key ON catalog_categories (lower(name), partner_id)
  NULLS NOT DISTINCT WHERE NOT is_deleted;
CALL setup.protect_catalog('catalog_categories', 'SELECT, INSERT, UPDATE');
INSERT INTO catalog_categories (id, name) VALUES ('00000000-0000-4000-8000-0000000000a1', 'AI');

CREATE TABLE catalog_applications (
  LIKE setup.catalog_record INCLUDING ALL,
  canonical_name text NOT NULL,
  description text,
  logo text,
  type text NOT NULL CHECK (type IN ('browser', 'desktop')),
  vendor_id uuid REFERENCES catalog_vendors
);
CREATE UNIQUE INDEX catalog_applications_name_key ON catalog_applications (lower(canonical_name), partner_id)
  NULLS NOT DISTINCT WHERE NOT is_deleted;
CALL setup.protect_catalog('catalog_applications', 'SELECT, INSERT, UPDATE');

CREATE TABLE catalog_application_catalog_categories (
  partner_id uuid,
  catalog_app_id uuid NOT NULL REFERENCES catalog_applications,
  category_id uuid NOT NULL REFERENCES catalog_categories,
  PRIMARY KEY (catalog_app_id, category_id)
);
CALL setup.protect_catalog('catalog_application_catalog_categories', 'SELECT, INSERT, DELETE');

CREATE TABLE catalog_url_patterns (
  LIKE setup.catalog_record INCLUDING ALL,
  catalog_app_id uuid NOT NULL REFERENCES catalog_applications,
  pattern text NOT NULL,
  host text NOT NULL GENERATED ALWAYS AS (regexp_replace(split_part(pattern, '/', 1), '^\*\.', '')) STORED
);
CREATE UNIQUE INDEX catalog_url_patterns_pattern_key ON catalog_url_patterns (pattern, partner_id)
  NULLS NOT DISTINCT WHERE NOT is_deleted;
CREATE INDEX ON catalog_url_patterns (host);
CREATE INDEX ON catalog_url_patterns (catalog_app_id);
CALL setup.protect_catalog('catalog_url_patterns', 'SELECT, INSERT, UPDATE');

CREATE TABLE catalog_desktop_aliases (
  LIKE setup.catalog_record INCLUDING ALL,
  catalog_app_id uuid NOT NULL REFERENCES catalog_applications,
  alias text NOT NULL,
  -- The alias as the matcher spells it.
  process text NOT NULL
);
CREATE UNIQUE INDEX catalog_desktop_aliases_process_key ON catalog_desktop_aliases (process, partner_id)
  NULLS NOT DISTINCT WHERE NOT is_deleted;
CREATE INDEX ON catalog_desktop_aliases (catalog_app_id);
CALL setup.protect_catalog('catalog_desktop_aliases', 'SELECT, INSERT, UPDATE');

-- A deleted app frees its patterns and aliases. As the owner, because partners add private ones to shared apps.
CREATE FUNCTION delete_catalog_signals() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp AS $$
DECLARE
  signals text;
BEGIN
  FOREACH signals IN ARRAY ARRAY['catalog_url_patterns', 'catalog_desktop_aliases'] LOOP
    EXECUTE format('UPDATE %I SET is_deleted = true, deleted_at = now(), deleted_by_id = $1, updated_at = now(),
                    updated_by_id = $1 WHERE catalog_app_id = $2 AND NOT is_deleted', signals)
      USING NEW.deleted_by_id, NEW.id;
  END LOOP;
  RETURN NULL;
END $$;
CREATE TRIGGER delete_signals AFTER UPDATE OF is_deleted ON catalog_applications
  FOR EACH ROW WHEN (NEW.is_deleted) EXECUTE FUNCTION delete_catalog_signals();
