using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Text;

/// <summary>The round that the command line and the console propose for goods that came back.</summary>
public static class Reoffer
{
    private const int LongestMarkedTitle = 200;

    /// <summary>A copy of a settled round with only its unsold goods. A bidder whose award was voided is not invited again.</summary>
    public static NewRound Of(NewRound copy, RoundView original, RoundBilling billing)
    {
        var goods = billing.Unsold.Select(good => good.Id).ToHashSet();
        var voided = billing
            .Awards.Where(award => award.VoidReason is not null)
            .Select(award => award.Bidder)
            .ToHashSet();
        var others = copy.Roster?.Where(line => !voided.Contains(line.Bidder)).ToList();

        // An empty roster is no roster, which would open the round to everyone.
        var invited = others is [] ? copy.Roster : others;
        return copy with
        {
            Goods = billing.Unsold,
            Title = original is { Title: { Length: <= LongestMarkedTitle } title, Reoffers: null }
                ? $"{title} (offered again)"
                : original.Title,
            Reoffers = original.Reoffers ?? original.Id,
            Roster = invited
                ?.Select(line =>
                    line with
                    {
                        Weights = line.Weights?.Where(weight => goods.Contains(weight.Key)).ToDictionary(),
                    }
                )
                .ToList(),
        };
    }
}
