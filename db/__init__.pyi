# The public names. Each is imported on first use, so that the command starts without NumPy.

from .api import Catalogue as Catalogue
from .merge import Merger as Merger
from .outcomes import SomeFailed as SomeFailed
from .records.censuses import Census as Census
from .records.rhythms import StoredRhythm as StoredRhythm
from .records.room import Room as Room
from .records.searches import Search as Search
from .site.publishing.site import PublishedSite as PublishedSite
from .site.publishing.site import publish as publish
from .verify import Verification as Verification
from .verify import verify_atlas as verify_atlas
