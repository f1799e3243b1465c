using System.Globalization;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.SignIn;

namespace AuctionPlatform.Web.WebConsole.Accounts;

/// <summary>Replaces the key of an account of any role. The new one is shown in the reply, and is in no address.</summary>
internal sealed class NewKeyForm(Visit visit, KeyService keys, SignInCookie cookie)
{
    /// <summary>A form invites unless it asks for the key.</summary>
    public static bool Invites(Form form) => form["handover"] != "key";

    public async Task<IResult> SubmitAsync(Role role, string id)
    {
        var isOwn = visit.Caller.Is(role, id);
        var request = new KeyReplacement(Invite: Invites(visit.Form) && !isOwn);
        var account = await keys.ReplaceAsync(visit.Caller, role, id, request, ShownAt());
        if (account.Refusal == ReplaceKey.AlreadyReplaced)
        {
            var page = role == Role.Trustee ? AccountPages.PathOf(role) : $"{AccountPages.PathOf(role)}/{id}";
            return visit.GoTo($"{page}?done=key-kept");
        }

        if (account.Refused)
        {
            return visit.Refuse(account.Refusal);
        }

        if (isOwn)
        {
            cookie.Write(visit.Context, account.Value.Key!);
        }

        // No other call comes first, as its failure would lose the key.
        return visit.Show(new IssuedPage.Data(role, account.Value));
    }

    private DateTimeOffset? ShownAt()
    {
        var isNumber = long.TryParse(
            visit.Form["shown"],
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var ticks
        );
        return isNumber && ticks <= DateTimeOffset.MaxValue.UtcTicks ? new(ticks, TimeSpan.Zero) : null;
    }
}
