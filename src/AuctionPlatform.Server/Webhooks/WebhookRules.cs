using AuctionPlatform.Domain.Webhooks;

namespace AuctionPlatform.Server.Webhooks;

/// <summary>Which registrations are refused.</summary>
internal static class WebhookRules
{
    private static readonly string[] UsualTypes = [.. EntryTypes.FeedTypes];
    private static readonly string[] AllTypes = [.. UsualTypes, FeedItem.AwardVoided, FeedItem.BidderCredited];

    public static Refusal TooMany { get; } =
        ErrorCodes.TooManyWebhooks.Refuse($"The limit of {ApiLimits.Webhooks} webhooks is reached. Delete one first.");

    public static Refusal KeyReused { get; } =
        ErrorCodes.IdempotencyKeyReused.Refuse(
            "This Idempotency-Key was already used, for another webhook or one that is deleted."
        );

    public static Refusal Unknown(string id) => ErrorCodes.WebhookNotFound.Refuse($"There is no webhook '{id}'.");

    public static string[] TypesOf(NewWebhook request) =>
        request.Types is { Count: > 0 } asked ? [.. AllTypes.Intersect(asked)] : UsualTypes;

    public static Refusal? Refuse(NewWebhook request, DestinationGuard guard)
    {
        if (request.Types?.Except(AllTypes).FirstOrDefault() is { } unknown)
        {
            return Refusal.BadInput(
                $"'types' may hold {string.Join(", ", AllTypes)}, and '{unknown}' is none of them."
            );
        }

        if (request.Batch is < 1 or > ApiLimits.PageItems)
        {
            return Refusal.BadInput($"'batch' is {request.Batch}, but must be from 1 to {ApiLimits.PageItems}.");
        }

        if (!Uri.TryCreate(request.Url, UriKind.Absolute, out var url) || !IsHttpAddress(url))
        {
            return Refusal.BadInput("'url' must be a whole http or https URL, such as https://example.com/hooks.");
        }

        if (url.UserInfo.Length > 0)
        {
            return Refusal.BadInput(
                "'url' must hold no user name or password. The receiver knows a delivery by its signature."
            );
        }

        return guard.MayPermit(url) ? null : ErrorCodes.InternalDestination.Refuse(DestinationGuard.Explain(url.Host));
    }

    private static bool IsHttpAddress(Uri url) => url is { Scheme: "http" or "https", Port: not 0 } && HasHostName(url);

    private static bool HasHostName(Uri url)
    {
        try
        {
            return Uri.CheckHostName(url.IdnHost) != UriHostNameType.Unknown;
        }
        catch (UriFormatException)
        {
            return false;
        }
    }
}
