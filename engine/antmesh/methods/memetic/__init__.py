"""The multilevel memetic algorithm of Benlic and Hao."""
