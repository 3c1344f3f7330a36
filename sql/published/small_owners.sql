SELECT scenario, stations_held, sum(stations) AS studied, sum(gainers) AS that_gain,
    sum(new_listeners) AS new_listeners
FROM gains_by_owner_size
WHERE period = 'night'
GROUP BY ALL
ORDER BY ALL
