using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Web.WebConsole.Trustees;

/// <summary>How far a round's trustees have come, for people.</summary>
internal static class TrusteeWords
{
    /// <summary>The end of a sentence about one trustee. One that was not needed, or not asked, has not failed.</summary>
    public static string StateOf(string id, RoundView round, TrusteeProgress progress)
    {
        var hasReleased = progress.Released.Contains(id);
        if (progress.Confirmed.Contains(id))
        {
            return hasReleased ? "opened and confirmed it." : "confirmed it.";
        }

        if (hasReleased)
        {
            return "has done its part to open it.";
        }

        if (progress.WaitingFor.Contains(id))
        {
            return progress.Status == RoundStatus.Closed ? "has not answered yet." : "has not approved the terms yet.";
        }

        if (progress.Released.Count >= round.Trustees!.Threshold)
        {
            return "was not needed to open it.";
        }

        if (progress.ProposalApprovers().Contains(id))
        {
            return "approved the terms, and the proposed change.";
        }

        return progress.Approved?.Contains(id) == true ? "approved the terms." : "";
    }

    /// <summary>A text that changes with every answer, by which an open page knows that it is out of date.</summary>
    public static string Stage(this TrusteeProgress progress) =>
        $"{progress.Approved?.Count}/{progress.Proposal?.Index}/{progress.ProposalApprovers().Count}/"
        + $"{progress.Released.Count}/{progress.Confirmed.Count}";

    /// <summary>Invited bidders with all that the roster says of them but their weights.</summary>
    public static string Roster(IEnumerable<RosterLine> lines) => string.Join(", ", lines.Select(Line));

    private static IReadOnlyList<string> ProposalApprovers(this TrusteeProgress progress) =>
        progress.Proposal?.ApprovedBy ?? [];

    private static string Line(RosterLine line)
    {
        (string Name, object? Value)[] facts =
        [
            ("quality", line.Quality),
            ("capacity", line.Capacity),
            ("bonus", line.Bonus),
        ];
        var given = facts.Where(fact => fact.Value is not null).Select(fact => $"{fact.Name} {fact.Value}").ToList();
        return given is [] ? line.Bidder : $"{line.Bidder} ({string.Join(", ", given)})";
    }
}
