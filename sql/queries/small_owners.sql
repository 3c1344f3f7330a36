-- ¶13: what would small entities gain at night, grouped by the number of AM stations that each licensee holds?
SELECT scenario, stations_held, basis, stations, gainers, median_gain_w, new_listeners
FROM gains_by_owner_size
WHERE period = 'night' AND is_whole_list()
UNION ALL BY NAME SELECT not_whole_band() AS caveat WHERE NOT is_whole_list()
