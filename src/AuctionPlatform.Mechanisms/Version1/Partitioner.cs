using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// Chooses each mechanism's partition of an instance with at least one good for each bundle, and certifies it.
/// The certificate's bounds follow from the weights and n, so all mechanisms are judged alike.
/// </summary>
internal sealed class Partitioner<T>
    where T : struct, IBinaryInteger<T>
{
    // Up to so many goods in the core, the optimum is found exactly, in about a millisecond at worst.
    private const int MaxGoodsToSolveMaximin = 12;
    private const int MaxGoodsToSolveNash = 9;

    private readonly Instance<T> _instance;
    private readonly PartitionRequest _request;
    private readonly Split<T> _greedy;
    private readonly MaximinSearch<T> _maximin;
    private readonly NashSearch<T> _nash;
    private Ef1Enumeration<T>? _enumeration;
    private WelfareCeiling<T>? _ceiling;

    public Partitioner(Instance<T> instance, PartitionRequest request)
    {
        _instance = instance;
        _request = request;
        var core = instance.Core();
        var evenest = CountingBound.EvenestLoads(core);
        var budget = StepBudget.For<T>(request.Effort, request.Cancel);
        _greedy = Dealing.Greedy(core);
        _maximin = new MaximinSearch<T>(core, _greedy, evenest[0], budget);
        _nash = new NashSearch<T>(core, _greedy, NashBound<T>.Of(evenest), budget);
        if (core.Count <= MaxGoodsToSolveMaximin)
        {
            _maximin.Solve();
        }

        if (core.Count <= MaxGoodsToSolveNash)
        {
            _nash.Solve();
        }
    }

    private Ef1Enumeration<T>? Enumeration =>
        _enumeration ??= Ef1Enumeration<T>.CanCount(_instance) ? new Ef1Enumeration<T>(_instance) : null;

    private WelfareCeiling<T> Ceiling =>
        _ceiling ??= Enumeration?.Ceiling ?? WelfareCeiling<T>.ByFormula(_instance, _maximin.Upper);

    public (Split<T> Split, bool? EpsilonMet) Choose(Method method)
    {
        bool? met = method switch
        {
            Method.Mms or Method.Maximin => _maximin.Reach(_request.Epsilon),
            Method.Nash => _nash.Reach(_request.Epsilon, _instance.Bundles),
            _ => null,
        };
        var split = method switch
        {
            Method.RoundRobin => Dealing.RoundRobin(_instance),
            Method.Ef1 => SteepestEf1(),
            Method.Efx => _greedy.WithGiantsOf(_instance),
            Method.Mms => BiCriteria.Partition(_instance, _maximin.Lower),
            Method.Maximin => _maximin.Best.WithGiantsOf(_instance),
            _ => _nash.Best.WithGiantsOf(_instance),
        };
        return (split, met);
    }

    /// <summary>The loads come heaviest first.</summary>
    public Certificate Certify(T[] loads, Envy envy, bool? epsilonMet, Unit unit) =>
        new(
            envy.Ef1,
            envy.Efx,
            unit.Times(T.Max(_maximin.Lower, loads[^1])),
            unit.Times(_maximin.Upper),
            Ratio.ToExact(Ratio.Of(loads[^1], _maximin.Upper)),
            Ratio.ToExact(Ratio.OfMeans(_nash.Bound.WithGiantsOf(_instance).Gap(loads), loads.Length)),
            envy.Ef1 ? Ratio.ToExact(Ceiling.RatioOf(loads)) : (Exact?)null,
            epsilonMet
        );

    private Split<T> SteepestEf1()
    {
        var roundRobin = Dealing.RoundRobin(_instance);
        var found = Enumeration?.Best()
            ?? new LevelSearch<T>(_instance, Ceiling, _maximin.Upper, _request.Cancel).Run(
                roundRobin,
                _greedy.WithGiantsOf(_instance)
            );

        // The search compared in doubles; the promise is checked in integers.
        // Round robin's loads are in order as dealt.
        return Ceiling.RatioOf(found.HeaviestFirst()) >= Ceiling.RatioOf(roundRobin.Loads) ? found : roundRobin;
    }
}
