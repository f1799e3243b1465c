namespace AuctionPlatform.Server.Mail;

/// <summary>
/// What has become of the mail: everyone's, or that of one account, which is named as in <c>bidder/acme</c>.
/// Each route checks the caller's role first.
/// </summary>
internal sealed class MailService(MailQueries queries, Outbox outbox, NodeSettings settings)
{
    public bool IsOn => settings.Mail is not null;

    public async Task<MailStatus> StatusAsync(string? account = null)
    {
        Check(account);
        var backlog = await queries.BacklogAsync(account);
        return new(IsOn, backlog.Waiting, await queries.RefusedAsync(account))
        {
            LastError = backlog.Waiting > 0 ? backlog.LastError : null,
            Queue = await queries.WaitingAsync(account),
        };
    }

    public async Task<MailStatus> RetryAsync(string? account)
    {
        Check(account);
        await outbox.RetryAsync(account);
        return await StatusAsync(account);
    }

    private static void Check(string? account)
    {
        if (account is null)
        {
            return;
        }

        if (account.Split('/') is not [var role, var id] || Account.RoleNamed(role) is null || !Ids.IsValid(id))
        {
            throw new InvalidAuctionException("The account must be a role and an id, such as bidder/acme.");
        }
    }
}
