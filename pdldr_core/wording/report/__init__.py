"""Words that only the report needs: its sources, its equations and its references."""
