"""The record of the files and fields that code has read, and of the cached results that were made from them."""
