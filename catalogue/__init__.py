"""The mathematics of rhythmic canons. Nothing here touches SQLite or the terminal."""
