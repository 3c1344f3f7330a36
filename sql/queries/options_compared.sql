-- ¶12, ¶15: in each period, what would each option gain and cost the nation?
-- These are the primary case's figures. A package is one option from each period. Never add people across periods.
FROM answers.options
WHERE is_primary_case
ORDER BY period <> 'night', period <> 'day', position, option
