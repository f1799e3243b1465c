using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// The amounts and payments that a bundle opens, by bidder, each known to match its commitment in the log.
/// </summary>
internal sealed record Openings(Dictionary<string, Exact> Amounts, Dictionary<string, Exact> Payments)
{
    public static Openings Of(AuditBundle bundle, FinishedLog log, Settled settled) =>
        new(OpenAmounts(bundle.Openings, log), OpenPayments(bundle.Payments, settled));

    /// <summary>
    /// The number behind a commitment. Its text and its salt's length admit one reading, or a digit could move between
    /// them.
    /// </summary>
    public static Exact Open(string commitment, string text, string salt, string subject)
    {
        if (StrictBase64.Decode(salt) is not { Length: Commitment.SaltBytes } saltBytes)
        {
            throw new VerificationException(
                $"{subject} has a salt that is not exactly {Commitment.SaltBytes} bytes in base64."
            );
        }

        if (!Exact.TryParse(text, out var number) || number.Sign < 0 || number.ToString() != text)
        {
            throw new VerificationException(
                $"{subject} has a number that is not canonical: "
                    + "digits, perhaps a point, and no sign, exponent or needless zero."
            );
        }

        return Commitment.Compute(saltBytes, text) == commitment
            ? number
            : throw new VerificationException($"{subject} does not match its commitment in the log.");
    }

    private static Dictionary<string, Exact> OpenAmounts(IReadOnlyList<Opening> openings, FinishedLog log)
    {
        var amounts = new Dictionary<string, Exact>(openings.Count);
        var previous = -1;
        foreach (var opening in openings)
        {
            var subject = $"The opening of entry {opening.Index}";
            if (
                log.Entries.ElementAtOrDefault(opening.Index) is not BidPlaced bid
                || log.State.StandingBidOf(bid.Bidder)?.Index != opening.Index
            )
            {
                throw new VerificationException($"{subject} opens no standing bid.");
            }

            RequireAfter(ref previous, opening.Index, subject, "the log");
            var amount = Open(bid.Commitment, opening.Amount, opening.Salt, subject);
            if (Auctioneer.MissesReserve(log.State.Terms, amount) is { } reason)
            {
                throw new VerificationException($"{subject} shows a bid that should have been refused. {reason}");
            }

            amounts[bid.Bidder] = amount;
        }

        return amounts;
    }

    private static Dictionary<string, Exact> OpenPayments(IReadOnlyList<PaymentOpening> openings, Settled settled)
    {
        var places = settled.Awards.Index().ToDictionary(award => award.Item.Bidder, award => award.Index);
        var payments = new Dictionary<string, Exact>(openings.Count);
        var previous = -1;
        foreach (var opening in openings)
        {
            var subject = $"The opening of the payment of '{opening.Bidder}'";
            if (!places.TryGetValue(opening.Bidder, out var place))
            {
                throw new VerificationException($"{subject} belongs to no award.");
            }

            RequireAfter(ref previous, place, subject, "the ranking");
            payments[opening.Bidder] = Open(settled.Awards[place].Commitment, opening.Payment, opening.Salt, subject);
        }

        return payments;
    }

    private static void RequireAfter(ref int previous, int place, string subject, string order)
    {
        if (place <= previous)
        {
            throw new VerificationException($"{subject} is repeated, or is not in the order of {order}.");
        }

        previous = place;
    }
}
