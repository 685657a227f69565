/* How chains are dealt to teams, and ranks to teams. With at least as many chains as ranks, each
 * rank is a team. Otherwise each chain has a team of neighbouring ranks. */
#ifndef STIEFEL_RUN_DEAL_H
#define STIEFEL_RUN_DEAL_H

typedef struct {
    int chains, ranks;
} Deal;

static inline int deal_teams(Deal deal) {
    return deal.chains < deal.ranks ? deal.chains : deal.ranks;
}

/* Team t runs the chains t, t + teams, and so on. */
static inline int deal_chains_of_team(Deal deal, int team) {
    return (deal.chains - team - 1) / deal_teams(deal) + 1;
}

static inline int deal_team_of_rank(Deal deal, int rank) {
    return (int)((long long)rank * deal_teams(deal) / deal.ranks);
}

/* The first rank of the team that runs this chain. */
static inline int deal_leader_of_chain(Deal deal, int chain) {
    const long long teams = deal_teams(deal), team = chain % teams;
    return (int)((team * deal.ranks + teams - 1) / teams);
}

#endif
