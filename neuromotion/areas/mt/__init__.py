"""MT: motion integrated over large receptive fields."""
