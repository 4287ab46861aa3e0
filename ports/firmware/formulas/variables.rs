["x", "error", "integral", "previous", "output"]
