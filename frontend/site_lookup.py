"""The site that a page's address names."""

from django.shortcuts import get_object_or_404

from stations.models import Network, Site


def site_of(network: Network, code: str) -> Site:
    return get_object_or_404(network.sites, code=code if code.isprintable() else "")


def own_site(network: Network, code: str) -> Site:
    """For changing it, which a network that only shares it cannot do."""
    return get_object_or_404(network.own_sites, code=code if code.isprintable() else "")
