from haystack import indexes

from guide.models import Notice, Spot


class SpotIndex(indexes.SearchIndex, indexes.Indexable):
    text = indexes.CharField(document=True, model_attr="body")
    title = indexes.CharField(model_attr="title")
    suggestion = indexes.EdgeNgramField(model_attr="title")
    area = indexes.CharField(model_attr="area", faceted=True)
    tags = indexes.MultiValueField(model_attr="tags", faceted=True)
    fee = indexes.IntegerField(model_attr="fee", null=True)
    rating = indexes.FloatField(model_attr="rating", null=True)
    visited = indexes.DateTimeField(model_attr="visited", null=True, faceted=True)
    is_open = indexes.BooleanField(model_attr="is_open")

    def get_model(self):
        return Spot


class NoticeIndex(indexes.SearchIndex, indexes.Indexable):
    text = indexes.CharField(document=True, model_attr="body")

    def get_model(self):
        return Notice
