namespace AuctionPlatform.Domain.Accounts;

/// <summary>The console's page on which an invitation is redeemed. Opening it does not use the invitation up.</summary>
public static class InvitationLinks
{
    // In the query, whose values the node's traces leave out.
    private const string Page = "join?invitation=";

    /// <summary>The link for an invitation to the node at this address.</summary>
    public static string Of(Uri site, string invitation) =>
        $"{site.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/')}"
        + $"/{Page}{invitation}";

    /// <summary>The invitation in a text that is either that or its link.</summary>
    public static string InvitationIn(string text)
    {
        var start = text.IndexOf(Page, StringComparison.Ordinal);
        return start < 0 ? text.Trim() : text[(start + Page.Length)..].Split('&', '#')[0].Trim();
    }

    /// <summary>The node's address in a link, or null if the text is no link.</summary>
    public static Uri? SiteIn(string text)
    {
        var start = text.IndexOf(Page, StringComparison.Ordinal);
        return start > 0 && Uri.TryCreate(text[..start].Trim(), UriKind.Absolute, out var site) ? site : null;
    }
}
