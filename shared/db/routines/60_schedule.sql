-- The schedule belongs to no tenant, so this runs as the owner. It shows only ids.
CREATE OR REPLACE FUNCTION due_connections() RETURNS TABLE (id uuid, client_id uuid, partner_id uuid)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT c.id, c.client_id, clients.partner_id
  FROM connections c JOIN clients ON clients.id = c.client_id
  WHERE c.next_sync_at <= now() AND NOT c.is_paused AND NOT c.is_deleted AND NOT clients.is_deleted
  ORDER BY c.next_sync_at
$$;
