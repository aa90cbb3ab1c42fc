from django.urls import path
from haystack.generic_views import FacetedSearchView


class Search(FacetedSearchView):
    facet_fields = ("area",)

    def get_queryset(self):
        return super().get_queryset().highlight()


urlpatterns = [path("", Search.as_view())]
