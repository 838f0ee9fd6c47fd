"""A live page, a JSON API and metrics, over HTTP."""
