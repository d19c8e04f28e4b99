-- How much each of a page's totals has grown. Sent beside them, it need not repeat their user, day and apps.
ALTER TYPE ledger_write ADD ATTRIBUTE added_ms integer[], ADD ATTRIBUTE added_sessions integer[];
