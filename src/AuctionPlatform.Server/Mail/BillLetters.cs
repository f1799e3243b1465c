using AuctionPlatform.Domain.Bills;

namespace AuctionPlatform.Server.Mail;

/// <summary>What a bidder is told of a void or a credit.</summary>
internal static class BillLetters
{
    public static Letter About(BillLine line, PublicSite site)
    {
        var (subject, news) =
            line.Kind == BillKind.Void
                ? ($"Your award in the round {line.Round} was voided", "All that it had billed is taken back.")
                : ("Your bill was credited", line.Round is null ? "" : $"It is for the round {line.Round}.");
        return new(
            subject,
            [
                $"{subject} on {Letter.Time(line.At)}. {news}".TrimEnd(),
                $"The reason given: {Letter.Quote(line.Reason ?? "")}",
                "Sign in to see your bill:",
                site.Link("bills?from="),
            ]
        );
    }
}
