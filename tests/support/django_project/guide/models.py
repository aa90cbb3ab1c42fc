from django.db import models


class Spot(models.Model):
    title = models.TextField()
    body = models.TextField()
    area = models.TextField()
    tags = models.JSONField(default=list)
    fee = models.BigIntegerField(null=True)
    rating = models.FloatField(null=True)
    visited = models.DateTimeField(null=True)
    is_open = models.BooleanField(default=True)


class Notice(models.Model):
    body = models.TextField()
