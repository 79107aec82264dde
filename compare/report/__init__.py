"""A document becomes HTML, Markdown, LaTeX, CSV or JUnit. Nothing here knows a job."""
