"""Tops, core, surveys and picks."""
