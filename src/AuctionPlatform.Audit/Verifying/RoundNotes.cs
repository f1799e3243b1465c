using System.Globalization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit;

/// <summary>What is legal in a log, and yet something that an auditor would want to hear of.</summary>
internal static class RoundNotes
{
    public static IEnumerable<string> Of(FinishedLog log)
    {
        foreach (var amendment in log.State.Amendments)
        {
            var voiding = amendment.VoidsBids ? ", which voided every bid that stood" : "";
            yield return $"Amended: entry {amendment.Index} changed {string.Join(", ", amendment.Changes)}{voiding}. "
                + $"The reason given: {amendment.Reason}";
        }

        var closed = log.Entries.OfType<Closed>().FirstOrDefault();
        if (closed is not null && log.State.Terms.ClosesAt is { } deadline && closed.At < deadline)
        {
            var who = closed.By is null ? "the operator" : $"the operator '{closed.By}'";
            yield return $"Closed early: {who} closed it at {Text(closed.At)}, "
                + $"before its deadline of {Text(deadline)}.";
        }

        if (IsCancelledAfterClose(log) && log.State.Unsealed is null)
        {
            yield return "Timed out: the node says that too few trustees answered. Nothing shows that, so it may have "
                + "read the bids. Ask the trustees whether they released them.";
        }

        if (FirstRepeatedEnvelope(log) is { } repeat)
        {
            yield return $"Repeated: the bid of '{repeat.Bidder}' at entry {repeat.Index} has the envelope of an "
                + "earlier one. A bidder seals each bid anew, so the node may have entered it again.";
        }
    }

    public static bool IsCancelledAfterClose(FinishedLog log) => log.Entries is [.., Closed or Unsealed, Cancelled];

    private static BidPlaced? FirstRepeatedEnvelope(FinishedLog log)
    {
        HashSet<string> seen = [];
        return log.Entries.OfType<BidPlaced>().FirstOrDefault(bid => bid.Envelope is { } hash && !seen.Add(hash));
    }

    private static string Text(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
