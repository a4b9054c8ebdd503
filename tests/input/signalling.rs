//! GPML, gene sets, and the signalling in BioPAX and KGML.
