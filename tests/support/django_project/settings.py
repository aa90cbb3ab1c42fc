import os

SECRET_KEY = "only-for-tests"
INSTALLED_APPS = ["haystack", "guide"]
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
ROOT_URLCONF = "guide.urls"
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
USE_TZ = True
TIME_ZONE = "Asia/Tokyo"

HAYSTACK_CONNECTIONS = {
    "default": {
        "ENGINE": "morph_analyzer.haystack.LatticeEngine",
        "PATH": os.environ["SEARCH_INDEX"],
        "FIELD_OPTIONS": {"synonyms": [["宿", "旅館"]]},
        "QUERY_FIELDS": ["title"],
        "INCLUDE_SPELLING": True,
        "SILENTLY_FAIL": False,
    }
}
HAYSTACK_SIGNAL_PROCESSOR = "haystack.signals.RealtimeSignalProcessor"
