using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>
/// The round that this browser created last. Going back to the form loads a new one with the old fields, so only a
/// cookie can tell that creating it again is probably a slip.
/// </summary>
internal sealed class LastCreated(Visit visit, RoundService rounds)
{
    private const string CookieName = "auction-last-round";

    public void Remember(string id) =>
        visit.Context.Response.Cookies.Append(
            CookieName,
            id,
            new()
            {
                Path = "/new-round",
                HttpOnly = true,
                SameSite = SameSiteMode.Lax,
                Secure = visit.Context.Request.IsHttps,
                MaxAge = TimeSpan.FromHours(12),
            }
        );

    /// <summary>That round, if it still takes bids and the draft looks like it.</summary>
    public async Task<RoundView?> TwinOfAsync(NewRound draft, RoundView? original)
    {
        // The same form again finds its own round, and to copy a round is to want a second one.
        var id = visit.Context.Request.Cookies[CookieName];
        if (id is null || id == draft.Id || id == original?.Id)
        {
            return null;
        }

        var last = (await rounds.ViewAsync(visit.Caller, id)).Value;
        if (last is null || !last.IsBeforeClose())
        {
            return null;
        }

        var hasSameTitle = draft.Title is not null && draft.Title == last.Title;
        var hasSameGoods = last
            .Goods.Select(good => good.Id)
            .ToHashSet()
            .SetEquals(draft.Goods.Select(good => good.Id));
        return hasSameTitle || hasSameGoods ? last : null;
    }
}
