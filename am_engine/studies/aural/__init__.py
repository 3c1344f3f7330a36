"""Counts AM and FM services together, as the Commission does under Section 307(b): FCC 18-139 ¶10 and note 8."""
