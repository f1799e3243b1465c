namespace AuctionPlatform.Text;

public static class MailWords
{
    /// <summary>What a mail is about, from its subject as in <c>round/spring</c>.</summary>
    public static string About(string? subject) =>
        subject?.Split('/', 2) switch
        {
            ["round", var round] => $"the round {round}",
            ["bill", _] => "its bill",
            _ => "its invitation, key or address",
        };
}
