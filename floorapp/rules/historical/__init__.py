"""The Phlx and PCX rulebooks of 2003 and 2004."""
