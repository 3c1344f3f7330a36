from . import expectations as expectations
