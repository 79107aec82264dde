"""Why a ladder fails: the mistakes that explain its error."""
