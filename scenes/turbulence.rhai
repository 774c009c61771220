fbm()
