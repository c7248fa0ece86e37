"""The database: the one truth about uploads, jobs and users."""
