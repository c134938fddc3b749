"""The Django application that the models of django_site.py belong to."""
