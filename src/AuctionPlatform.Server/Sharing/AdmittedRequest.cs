namespace AuctionPlatform.Server.Sharing;

/// <summary>
/// How a service tells the node what the current request is about to do. Outside a request, these calls only wait.
/// </summary>
internal sealed class AdmittedRequest(LaneLease lease, bool hasKey)
{
    private static readonly AsyncLocal<AdmittedRequest?> Current = new();

    /// <summary>Whether <see cref="CountAsLargeAsync"/> would change anything.</summary>
    public static bool MayBecomeLarge => Current.Value?.MoveToLargeWork is not null;

    /// <summary>Null if the request has moved, or never does.</summary>
    public Func<Task>? MoveToLargeWork { get; set; }

    private LaneLease Lease => lease;

    /// <summary>Awaits the read models, a client or another queue, without holding a place on the node.</summary>
    public static Task WaitOutsideAsync(Task waiting) => Current.Value?.Lease.WaitOutsideAsync(waiting) ?? waiting;

    public static async Task<T> WaitOutsideAsync<T>(Task<T> waiting)
    {
        await WaitOutsideAsync((Task)waiting);
        return await waiting;
    }

    /// <summary>Gives up the request's place for good, as only its reply is left to send.</summary>
    public static void NoteWorkDone() => Current.Value?.LeaveSharedPlaces();

    /// <summary>Waits for a place among the large work, where what follows keeps no brief request waiting.</summary>
    public static async Task CountAsLargeAsync()
    {
        if (Current.Value is not { MoveToLargeWork: { } move } request)
        {
            return;
        }

        request.MoveToLargeWork = null;
        await move();
    }

    /// <summary>Makes this the current request for the rest of the calling method.</summary>
    public void Begin() => Current.Value = this;

    private void LeaveSharedPlaces()
    {
        lease.StepOut();

        // Callers with no key have one share between them.
        if (!hasKey)
        {
            lease.Dispose();
        }
    }
}
