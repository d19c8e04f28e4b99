-- An export that outlasts one run of the worker keeps a checkpoint too, and the view predates that column.
CREATE OR REPLACE VIEW export_jobs WITH (security_invoker = true) AS SELECT * FROM jobs WHERE kind = 'export';
