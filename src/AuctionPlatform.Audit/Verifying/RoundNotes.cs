using System.Globalization;
using AuctionPlatform.Domain.Rounds;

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
    }

    private static string Text(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
